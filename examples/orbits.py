"""A live window from any language: python3 orbits.py | ellipses - --play frame --size 800x600"""

import itertools
import math
import os
import sys

# End quietly when the window closes.
sys.excepthook = lambda kind, *rest: (
    os._exit(0) if kind is BrokenPipeError else sys.__excepthook__(kind, *rest)
)
print("frame,x,y,rx,ry,angle,fill")
for frame in itertools.count():
    for i in range(600):
        reach, turn = 30 + 0.42 * i, 2.4 * i + frame / (20 + 0.2 * i)
        x, y = 400 + reach * math.cos(turn), 300 + reach * math.sin(turn)
        print(f"{frame},{x:.2f},{y:.2f},3,8,{math.degrees(turn):.1f},#{255 - i // 3:02x}b0ff")
    print(flush=True)  # An empty line ends the frame.
