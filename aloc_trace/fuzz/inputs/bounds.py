from aloc_trace.fuzz.features import Bounds as Bounds  # SHIM
