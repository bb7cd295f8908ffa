"""The look of the template round the page."""

THEME = {"chart_style": "standard", "palette": {"primary": {"main": "#1769aa"}}}
LARGE_TYPE = {"typography": {"htmlFontSize": 20, "fontSize": 17.5}}
