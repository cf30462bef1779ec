"""Putting a figure on a page."""

import plotly.graph_objects as go
import streamlit as st


def show(chart: go.Figure, key: str, description: str, *, fills_height: bool = False) -> None:
    st.plotly_chart(
        chart,
        key=key,
        height="stretch" if fills_height else "content",
        config={"displayModeBar": False},
        alt=description,
    )
