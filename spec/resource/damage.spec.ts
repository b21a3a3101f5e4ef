import { damageContract } from './damage.js';

damageContract();
