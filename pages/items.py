from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.manage.study_picker import pick_study
from noisysub_core.ui.results.items import items_page
from noisysub_core.ui.results.responses import responses_page

engine = pick_study(researcher_catalog())
if engine.settings.theme_plan:
    responses_page(engine)
else:
    items_page(engine)
