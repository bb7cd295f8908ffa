"""The dashboard: `panel serve app.py`."""

from qmcviz import explore

explore().servable()
