"""Print the ms by which the right channel of a 48 kHz stereo s16 recording trails the left."""

import array
import math
import operator
import sys
from collections.abc import Sequence
from pathlib import Path

SAMPLES_PER_MS = 48
SMOOTHING_MS = 10  # wider than a pitch period
MAX_DELAY_MS = 600
MIN_MATCH = 0.6


def envelope(samples: Sequence[int]) -> list[float]:
    starts = range(0, len(samples) - SAMPLES_PER_MS, SAMPLES_PER_MS)
    ms = [math.sqrt(sum(s * s for s in samples[i : i + SAMPLES_PER_MS])) for i in starts]
    smooth = [sum(ms[i : i + SMOOTHING_MS]) for i in range(len(ms) - SMOOTHING_MS)]
    mean = sum(smooth) / len(smooth)
    return [v - mean for v in smooth]


def dot(a: list[float], b: list[float]) -> float:
    return sum(map(operator.mul, a, b))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: delay.py RECORDING.raw")
    raw = Path(sys.argv[1]).read_bytes()
    pcm = array.array("h", raw[: len(raw) // 4 * 4])
    if len(pcm) < 2 * SAMPLES_PER_MS * MAX_DELAY_MS:
        sys.exit(f"the recording is shorter than {MAX_DELAY_MS} ms")
    mouth, ear = envelope(pcm[0::2]), envelope(pcm[1::2])
    score, lag = max((dot(mouth, ear[k:]), k) for k in range(MAX_DELAY_MS))
    match = score / (math.sqrt(dot(mouth, mouth) * dot(ear, ear)) or 1)
    if match < MIN_MATCH:
        sys.exit(f"the ear did not hear the speech (envelope correlation {match:.2f})")
    print(lag)


if __name__ == "__main__":
    main()
