"""Runs packets through libspandsp's G.722 or libopus, for CLibraries.java. Each has four bytes of length before it."""
import ctypes as c
import struct
import sys

job, source, target, *numbers = sys.argv[1:]
numbers = [int(number) for number in numbers]
try:
    lib = c.CDLL("libspandsp.so.2" if job.startswith("g722") else "libopus.so.0")
except OSError:
    sys.exit(3)
out = c.create_string_buffer(1 << 20)


def make(function, *arguments):
    function.restype = c.c_void_p
    return c.c_void_p(function(*arguments))


if job == "g722-encode":
    state = make(lib.g722_encode_init, None, 64000, 0)

    def convert(data):
        return lib.g722_encode(state, out, data, len(data) // 2)
elif job == "g722-decode":
    state = make(lib.g722_decode_init, None, 64000, 0)

    def convert(data):
        return 2 * lib.g722_decode(state, out, data, len(data))
elif job == "opus-encode":
    channels, application, *requests = numbers
    state = make(lib.opus_encoder_create, 48000, channels, application, None)
    for request, value in zip(requests[::2], requests[1::2]):
        assert lib.opus_encoder_ctl(state, request, value) == 0

    def convert(data):
        return lib.opus_encode(state, data, len(data) // 2 // channels, out, 1400)
else:
    state = make(lib.opus_decoder_create, 48000, 1, None)

    def convert(data):
        return 2 * lib.opus_decode(state, data, len(data), out, 5760, 0)

with open(source, "rb") as packets, open(target, "wb") as results:
    while head := packets.read(4):
        length = convert(packets.read(struct.unpack(">i", head)[0]))
        assert length >= 0, length
        results.write(struct.pack(">i", length) + c.string_at(out, length))
