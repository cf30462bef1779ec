from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.manage.study_picker import pick_study
from noisysub_core.ui.themes.editor import themes_page

themes_page(pick_study(researcher_catalog()))
