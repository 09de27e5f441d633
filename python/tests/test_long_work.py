"""Other threads run, and Ctrl-C is heard, during long work."""
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import antideriv
from support import TestCase

# Each would run for many minutes. The signal comes from a thread, which can run only while the GIL is free.
ENDLESS = [
    'integrate("log(a+x)^3 (1+x^3)^a cos(900 x)", 0, 50 * many, a=many)',
    'integrate("log(a+x)^3 (1+x^3)^a cos(900 x)", 0, 50 * many, a=many, threads=2)',
    'integrate("(2+x^7+x)^(1/3) (pi+x^5)^(1/7) exp(x)", 0, "sqrt(7)", digits=100000)',
    'appell_f1(many, 0.3, 0.4, 0.7, 30+0.01j, 0.999, diff=0)',
]
SCRIPT = """
import os, signal, threading, numpy as np
from antideriv import *
many = np.linspace(1, 2, 10**7)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.7, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {}
except KeyboardInterrupt:
    print(integrate("2 x", 0, 3, digits=2))
"""


class LongWork(TestCase):
    def test_ctrl_c_stops_it_and_the_library_goes_on(self):
        for call in ENDLESS:
            with self.subTest(call=call):
                done = subprocess.run([sys.executable, "-c", SCRIPT.format(call)], capture_output=True, timeout=60)
                self.assertEqual(done.stdout, b"9.0\n", done.stderr)

    def test_threads_share_a_plan(self):
        def work(k):
            a = np.linspace(1, 2, 3000) + k
            self.assert_close(antideriv.integrate("1/(a+x)", 0, 1, a=a), np.log1p(1 / a))
            return float(antideriv.integrate("1/(a+x)", 0, 1, a=k, digits=300))

        with ThreadPoolExecutor(4) as pool:
            self.assert_close(list(pool.map(work, range(1, 17))), np.log1p(1 / np.arange(1, 17)))
