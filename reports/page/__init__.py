"""report.html: one file that works offline, and that the workshop serves live."""

from reports.page.render import Extension, render_content, render_page

__all__ = ["Extension", "render_content", "render_page"]
