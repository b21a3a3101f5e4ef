/** workerd gives a module of type Data as its bytes. */
declare module '*.zip' {
  const bytes: ArrayBuffer;
  export default bytes;
}
