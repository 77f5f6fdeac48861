"""The bundled sample instances, installed as ``graphcsp.data``."""
