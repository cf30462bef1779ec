"""One piece of a page, run without a browser."""

from streamlit.testing.v1 import AppTest


def opened(form, *arguments):
    def page(form, arguments):
        form(*arguments)

    return AppTest.from_function(page, args=(form, arguments), default_timeout=60).run()
