"""Each kernel of the site's build runs this before its chapter."""

from website.narrow import keep_for_the_site

keep_for_the_site()
