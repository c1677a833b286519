from . import ossiander1967 as ossiander1967
from . import rogers1977 as rogers1977
from . import mueller2011 as mueller2011
from . import cunningham2012 as cunningham2012
from . import ruggerone2016 as ruggerone2016
from .credits import public_files as public_files
from .credits import printed_exhibits as printed_exhibits
from . import bristol_bay as bristol_bay
