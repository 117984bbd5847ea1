"""The former home of `magnitude`."""

from aloc_trace.verifier.allowances import magnitude as magnitude
