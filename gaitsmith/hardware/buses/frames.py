"""The two frames of bus servos: one with a sum of its bytes, and Dynamixel 2.0's with a CRC."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from gaitsmith.hardware.buses.common import COPIES

BROADCAST = 0xFE


class Frame(NamedTuple):
    id: int
    code: int  # a reply's error bits, or on the LX-16A its command
    data: bytes


def word(data: bytes, at: int = 0, size: int = 2, signed: bool = False) -> int:
    return int.from_bytes(data[at : at + size], "little", signed=signed)


def sign_magnitude(value: int, sign_bit: int) -> int:
    magnitude = value & ((1 << sign_bit) - 1)
    return -magnitude if value >> sign_bit & 1 else magnitude


class Framing(ABC):
    header: bytes
    reply_overhead: int  # bytes beside the data
    field_size: int  # of a register's address, and of a count

    @abstractmethod
    def pack(self, servo: int, code: int, data: bytes = b"") -> bytes: ...

    @abstractmethod
    def _unpack(self, heard: bytes) -> tuple[Frame, int] | None:
        """The whole and sound reply that `heard` starts with, and its length."""

    def copies(self, frame: bytes) -> list[bytes]:
        """Enough that one arrives though another is lost or damaged."""
        return [frame] * COPIES

    def take(self, heard: bytearray) -> Iterator[Frame]:
        """Remove and give the sound frames. Every header is tried, so a bad one hides nothing."""
        at = 0
        while (at := heard.find(self.header, at)) >= 0:
            if found := self._unpack(bytes(heard[at:])):
                # A length too great by 1 or 2 takes in the next FF FF, and its sum still passes.
                del heard[: at + found[1] - 2]
                at = 0
                yield found[0]
            else:
                at += 1


class Summed(Framing):
    """Header, id, length, code, data, inverted sum. The length is the data's plus `counted`."""

    reply_overhead = 6
    field_size = 1

    def __init__(self, header: bytes, counted: int) -> None:
        self.header, self._counted = header, counted

    def pack(self, servo: int, code: int, data: bytes = b"") -> bytes:
        body = bytes([servo, len(data) + self._counted, code]) + data
        return self.header + body + bytes([~sum(body) & 0xFF])

    def copies(self, frame: bytes) -> list[bytes]:
        # A damaged length can make a servo swallow the next 255 bytes.
        return [frame] * (COPIES + 255 // len(frame))

    def _unpack(self, heard: bytes) -> tuple[Frame, int] | None:
        if len(heard) < 6 or heard[3] < self._counted:
            return None
        end = heard[3] - self._counted + 6
        if len(heard) < end or sum(heard[2:end]) & 0xFF != 0xFF:
            return None
        return Frame(heard[2], heard[4], heard[5 : end - 1]), end


def _crc_of_byte(byte: int) -> int:
    crc = byte << 8
    for _ in range(8):
        crc = (crc << 1 ^ (0x8005 if crc & 0x8000 else 0)) & 0xFFFF
    return crc


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def crc16(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc = (crc << 8 & 0xFFFF) ^ _CRC_TABLE[crc >> 8 ^ byte]
    return crc


class Stuffed(Framing):
    """Dynamixel 2.0. An extra FD keeps the header from appearing inside a frame."""

    header = b"\xff\xff\xfd\x00"
    reply_overhead = 11
    field_size = 2
    _PLAIN, _STUFFED, _STATUS = b"\xff\xff\xfd", b"\xff\xff\xfd\xfd", 0x55

    def pack(self, servo: int, code: int, data: bytes = b"") -> bytes:
        body = (bytes([code]) + data).replace(self._PLAIN, self._STUFFED)
        frame = self.header + bytes([servo]) + (len(body) + 2).to_bytes(2, "little") + body
        return frame + crc16(frame).to_bytes(2, "little")

    def _unpack(self, heard: bytes) -> tuple[Frame, int] | None:
        end = 7 + word(heard, 5)
        if not 11 <= end <= len(heard) or heard[7] != self._STATUS:
            return None
        if crc16(heard[: end - 2]) != word(heard, end - 2):
            return None
        body = heard[8 : end - 2].replace(self._STUFFED, self._PLAIN)
        return Frame(heard[4], body[0], body[1:]), end
