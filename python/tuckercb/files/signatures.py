# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that are told by their first bytes and are not read, each with the way round."""

import re

UNREAD = {
    rb"[#%] (Created by Octave|name: \w+\s+# type:)": "Octave's text; save it with save -v7",
    rb"Octave-1-": "Octave's binary format; save it with save -v7",
    rb"CDF\x05": "NetCDF's CDF-5; convert it with nccopy -k netCDF-4",
    rb"\x0e\x03\x13\x01": "HDF4; convert it with h4toh5",
    rb"\xd4\xc3\xb2\xa1|\x0a\x0d\x0d\x0a": "a packet capture; save the channels in it as .npy",
    rb"(?i)\s*<(!doctype )?html": "a web page, not the data; download the raw file",
}
#: What a clone holds in place of a large file.
POINTERS = {
    rb"version https://git-lfs": "a pointer of Git LFS, not the data; "
    "install Git LFS, and run 'git lfs pull' in its repository",
    rb"[./\w]*/annex/objects/": "a pointer of git-annex, not the data; run 'git annex get' on it",
}


def is_tfrecord(start: bytes) -> bool:
    """It begins with a record's length, and that length's masked CRC-32C."""
    crc = 0xFFFFFFFF
    for byte in start[:8]:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x82F63B78 * (crc & 1)
    crc ^= 0xFFFFFFFF
    return start[8:12] == (((crc >> 15 | crc << 17) + 0xA282EAD8) % 2**32).to_bytes(4, "little")


def refuse_pointer(start: bytes, name: str = "it") -> None:
    for signature, words in POINTERS.items():
        if re.match(signature, start):
            raise ValueError(f"{name} is {words}")


def refuse_unread(start: bytes) -> None:
    refuse_pointer(start)
    for signature, words in UNREAD.items():
        if re.match(signature, start):
            raise ValueError(f"it is {words}")
    if is_tfrecord(start):
        raise ValueError(
            "it is a TFRecord file; parse it in Python with tf.data.TFRecordDataset, and give "
            "the array to numpy.save or tuckercb.load_channels"
        )
