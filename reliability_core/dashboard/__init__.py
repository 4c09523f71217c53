"""The only package that imports streamlit: the session, the sidebar, and the panels that pages are made of."""
