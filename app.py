"""MineRel's dashboard: `streamlit run app.py`."""

from reliability_core.dashboard.navigation import route

route()
