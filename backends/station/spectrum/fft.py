"""The levels in a piece of sound. Only this module needs numpy."""

import numpy as np

from backends.api.sound import RATE

SIZE = 1024
STEP_HZ = RATE / SIZE
_WINDOW = np.hanning(SIZE)
_FULL_SCALE = 32768 * _WINDOW.sum() / 2
_FLOOR_DB = -120


def levels_db(sound: bytes, top_hz: int) -> tuple[float, ...]:
    """From 0 Hz up, averaged over the piece. A sine at full scale is 0 dB."""
    samples = np.frombuffer(sound, "<i2").astype(float)
    frames = np.lib.stride_tricks.sliding_window_view(samples - samples.mean(), SIZE)[:: SIZE // 2]
    sizes = np.abs(np.fft.rfft(frames * _WINDOW))[:, : round(top_hz / STEP_HZ) + 1] / _FULL_SCALE
    power = np.maximum((sizes**2).mean(axis=0), 10 ** (_FLOOR_DB / 10))
    return tuple((10 * np.log10(power)).round(1).tolist())
