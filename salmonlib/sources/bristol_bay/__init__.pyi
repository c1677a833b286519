from .bay import Bay as Bay
from .bay import load as load
