"""A rater's open page, without a browser: it makes the calls that the card would."""

from noisysub_core.server.card_calls import CardCall, do_card_call


class Clock:
    """Stands still until a test moves it."""

    def __init__(self, engine):
        self.now = engine.clock()
        engine.clock = lambda: self.now


class Tab:
    def __init__(self, study, name=None, browser=None, **link):
        self.engine = study._engine
        self.link = link | ({"PROLIFIC_PID": name} if name else {})
        self.browser = browser or f"the browser of {name}"
        self.reload()

    def send(self, **action):
        self.shown = do_card_call(self.engine, CardCall(self.link, self.browser, action))
        return self.shown

    def reload(self):
        return self.send(kind="poll")

    def poll(self):
        return self.send(kind="poll", question=self.shown.get("question"))

    def click(self, label):
        (button,) = (each for each in self.shown["buttons"] if each["label"].startswith(label))
        return self.send(**button)

    def rate(self, value):
        question, practice = self.shown["question"], self.shown.get("practice")
        return self.send(kind="rate", question=question, practice=practice, value=value, seconds=2.0)

    def answer(self, ticks=(), seconds=20.0, **rest):
        question, practice = self.shown["question"], self.shown.get("practice")
        answer = {"ticks": list(ticks), **rest}
        return self.send(kind="answer", question=question, practice=practice, answer=answer, seconds=seconds)

    def undo(self):
        return self.send(kind="undo", question=self.shown["undo"]["question"])

    @property
    def is_asked(self):
        return "question" in self.shown

    @property
    def told_to_choose(self):
        """The rating that an instructed check asks for, or None for any other question."""
        _, is_check, rest = self.shown["candidate"]["text"].partition("choose ")
        return int(rest.split()[0]) if is_check else None

    def finish(self, value):
        while self.is_asked:
            self.rate(value)
        return self.shown
