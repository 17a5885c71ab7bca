"""Runs the scipy.fft tests of the installed SciPy with our backend set, and fails unless they used it."""

import sys

import pytest
import scipy.fft

import quarterwave as qw


class Counting:
    __ua_domain__ = qw.scipy_backend.__ua_domain__
    served = 0

    def __ua_function__(self, method, args, kwargs):
        result = qw.scipy_backend.__ua_function__(method, args, kwargs)
        self.served += result is not NotImplemented
        return result


# Some of those tests start threads, and processes that import this file.
backend = Counting()
scipy.fft.set_global_backend(backend)
scipy.fft.register_backend("scipy")

if __name__ == "__main__":
    status = pytest.main(
        ["-q", "-p", "no:cacheprovider", "--pyargs", "scipy.fft", "-m", "not xslow", *sys.argv[1:]]
    )
    print(f"the backend served {backend.served} calls")
    sys.exit(status or backend.served < 5000)
