from qmcviz import explore
from walking.quick import shrink_defaults

shrink_defaults()
explore().servable()
