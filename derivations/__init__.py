"""The bundled papers."""
