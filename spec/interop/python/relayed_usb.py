"""A PyUSB backend whose only device is the parent's. Importing this makes it the one that PyUSB and pyftdi find."""
from types import SimpleNamespace

import usb.backend
import usb.backend.libusb1
import usb.core
from relay import call


def relay(method, *args):
    result = call(method, *args) or {}
    if result.get("status", "ok") != "ok":
        raise usb.core.USBError(result["status"])
    return result


def fill(buffer, result):
    for index, byte in enumerate(result["data"]):
        buffer[index] = byte
    return len(result["data"])


def descriptor(**fields):
    return SimpleNamespace(bLength=0, bDescriptorType=0, extra_descriptors=[], **fields)


class Backend(usb.backend.IBackend):
    """What PyUSB needs of a backend, in terms of WebUSB's methods."""

    def __init__(self):
        self.device = relay("describe")

    def enumerate_devices(self):
        return [0]

    def get_device_descriptor(self, dev):
        return descriptor(
            idVendor=self.device["vendorId"], idProduct=self.device["productId"], bcdDevice=self.device["bcdDevice"],
            bcdUSB=0x200, bDeviceClass=0, bDeviceSubClass=0, bDeviceProtocol=0, bMaxPacketSize0=64, iManufacturer=0,
            iProduct=0, iSerialNumber=0, bNumConfigurations=1, address=1, bus=1, port_number=1, port_numbers=(1,), speed=3)

    def get_configuration_descriptor(self, dev, config):
        return descriptor(
            wTotalLength=0, bNumInterfaces=len(self.device["interfaces"]), bConfigurationValue=1, iConfiguration=0,
            bmAttributes=0x80, bMaxPower=45)

    def get_interface_descriptor(self, dev, intf, alt, config):
        if alt:
            raise IndexError
        return descriptor(
            bInterfaceNumber=intf, bAlternateSetting=0, bNumEndpoints=len(self.device["interfaces"][intf]),
            bInterfaceClass=0xFF, bInterfaceSubClass=0xFF, bInterfaceProtocol=0xFF, iInterface=0)

    def get_endpoint_descriptor(self, dev, ep, intf, alt, config):
        endpoint = self.device["interfaces"][intf][ep]
        return descriptor(
            bEndpointAddress=endpoint["endpointNumber"] | (0x80 if endpoint["direction"] == "in" else 0),
            wMaxPacketSize=endpoint["packetSize"], bmAttributes=2 if endpoint["type"] == "bulk" else 3,
            bInterval=0, bRefresh=0, bSynchAddress=0)

    def open_device(self, dev):
        return dev + 1

    def close_device(self, handle):
        pass

    def get_configuration(self, handle):
        return 1

    def set_configuration(self, handle, value):
        relay("selectConfiguration", value)

    def claim_interface(self, handle, intf):
        relay("claimInterface", intf)

    def release_interface(self, handle, intf):
        relay("releaseInterface", intf)

    def is_kernel_driver_active(self, handle, intf):
        return False

    def bulk_write(self, handle, ep, intf, data, timeout):
        return relay("transferOut", ep, data)["bytesWritten"]

    def bulk_read(self, handle, ep, intf, buffer, timeout):
        return fill(buffer, relay("transferIn", ep & 0x7F, len(buffer)))

    def ctrl_transfer(self, handle, kind, request, value, index, data, timeout):
        setup = {
            "requestType": ["standard", "class", "vendor"][(kind >> 5) & 3],
            "recipient": ["device", "interface", "endpoint", "other"][kind & 3],
            "request": request, "value": value, "index": index}
        if kind & 0x80:
            return fill(data, relay("controlTransferIn", setup, len(data)))
        return relay("controlTransferOut", setup, data)["bytesWritten"]


_backend = Backend()
usb.backend.libusb1.get_backend = lambda **_: _backend
