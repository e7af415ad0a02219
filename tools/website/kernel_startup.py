"""Each kernel of the site's build runs this before its chapter."""

import gc

from website.narrow import keep_for_the_site

keep_for_the_site()
gc.freeze()  # or all that was imported is searched for garbage again and again, and at the exit
