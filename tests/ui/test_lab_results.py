from types import SimpleNamespace

from streamlit.testing.v1 import AppTest

from noisysub_core.ui.lab import run


class SweepThatEndsOnceItsTableIsRead:
    running, cancelled, progress = True, False, 0.5

    def __len__(self):
        return 2

    def cancel(self):
        self.cancelled = True

    def table(self):
        rows = [("ctg", 0.1, 9, 3.0, 5.0)] * (1 if self.running else 2)
        self.running = False
        return SimpleNamespace(columns=("algorithm", "epsilon", *run._PLOTS), rows=rows)


def test_a_table_that_lacks_the_last_simulations_is_not_offered(monkeypatch):
    experiment = run._Experiment(SweepThatEndsOnceItsTableIsRead(), "epsilon", "Cards")
    monkeypatch.setattr(run, "_latest", lambda: [experiment])

    def page(panel):
        panel()

    shown = AppTest.from_function(page, args=(run.results_panel,), default_timeout=60).run()
    assert (len(shown.get("plotly_chart")), len(shown.get("download_button"))) == (3, 0)
    shown.run()
    assert (len(shown.dataframe[0].value), len(shown.get("download_button"))) == (2, 1)
