"""Stands in for the module `hid` of hidapi, with the parent's HID device as the only one."""
from relay import call


def enumerate(vendor_id=0, product_id=0):
    found = call("describe")
    return [found] if vendor_id in (0, found["vendor_id"]) and product_id in (0, found["product_id"]) else []


class device:
    def open(self, vendor_id=0, product_id=0, serial_number=None):
        if not enumerate(vendor_id, product_id):
            raise OSError("open failed")

    def open_path(self, path):
        pass

    def close(self):
        pass

    def get_manufacturer_string(self):
        return ""

    def get_product_string(self):
        return call("describe")["product_string"]

    def get_serial_number_string(self):
        return ""

    def write(self, report):
        call("write", list(report))
        return len(report)

    def read(self, length, timeout_ms=0):
        return call("read")[:length]

    def send_feature_report(self, report):
        call("sendFeatureReport", list(report))
        return len(report)

    def get_feature_report(self, report_id, length):
        return call("receiveFeatureReport", report_id)[:length]
