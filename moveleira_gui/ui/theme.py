"""The window's colours, light or dark."""

from __future__ import annotations

from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from moveleira_gui.i18n import N_

THEMES = {"system": N_("As the system"), "light": N_("Light"), "dark": N_("Dark")}
_COLOURS = {  # light, dark
    "window": ("#f3f2ef", "#232629"),
    "base": ("#ffffff", "#191b1d"),
    "paper": ("#ffffff", "#dcdad6"),
    "stripe": ("#faf9f7", "#1e2123"),
    "button": ("#fbfaf9", "#33373b"),
    "line": ("#d8d5cf", "#41464b"),
    "text": ("#1f2326", "#e8e6e3"),
    "muted": ("#666c71", "#a0a6ab"),
    "accent": ("#17696b", "#5cc0bd"),
    "selected": ("#cfe8e6", "#25504f"),
    "wood": ("#eadbc2", "#6b5a3e"),
    "star": ("#f0a500", "#a85f00"),
    "good": ("#2b7a3d", "#72c585"),
    "warning": ("#9a5b00", "#f0b24d"),
    "error": ("#b3261e", "#ff8f86"),
    "info wash": ("#e3f1f0", "#1f3838"),
    "warning wash": ("#fdf0d5", "#43351a"),
    "error wash": ("#fde3e0", "#4d2523"),
}
_ROLES = {
    "window": ("Window",),
    "base": ("Base", "ToolTipBase"),
    "stripe": ("AlternateBase",),
    "button": ("Button",),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText", "HighlightedText"),
    "muted": ("PlaceholderText",),
    "accent": ("Link", "LinkVisited", "Accent"),
    "selected": ("Highlight",),
}
_STYLE = """
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="legend"] {{ background: {warning wash}; border: 1px solid {line}; padding: 1px 8px; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="error"] {{ color: {error}; }}
QLineEdit[wrong="true"] {{ background: {error wash}; }}
QPushButton[primary="true"] {{
    background: {accent}; color: {base}; font-weight: bold;
    border: 2px solid {accent}; border-radius: 5px; padding: 4px 16px;
}}
QPushButton[primary="true"]:hover, QPushButton[primary="true"]:focus {{ border-color: {text}; }}
QPushButton[primary="true"]:disabled {{ background: {line}; border-color: {line}; }}
QPushButton[card="true"] {{ background: {base}; border: 1px solid {line}; border-radius: 8px; }}
QPushButton[card="true"]:hover, QPushButton[card="true"]:focus {{ border: 2px solid {accent}; }}
QPushButton[link="true"] {{ color: {accent}; border: none; padding: 3px; text-align: left; }}
QPushButton[link="true"]:hover, QPushButton[link="true"]:focus {{ background: {info wash}; }}
QPushButton[role="error"] {{ color: {error}; }}
QFrame[card="true"] {{ background: {base}; border: 1px solid {line}; border-radius: 6px; }}
QFrame[tone="info"] {{ background: {info wash}; border-radius: 5px; }}
QFrame[tone="warning"] {{ background: {warning wash}; border-radius: 5px; }}
QFrame[tone="error"] {{ background: {error wash}; border-radius: 5px; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {line}; top: -1px; }}
QTabBar::tab {{ color: {muted}; padding: 7px 13px; border-bottom: 3px solid transparent; }}
QTabBar::tab:hover {{ color: {text}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar::tab:selected:focus {{ background: {info wash}; }}
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {muted}; border-radius: 2px; background: {base};
}}
QSplitter::handle {{ background: transparent; }}
QSplitter::handle:hover {{ background: {line}; }}
QListWidget::item {{ padding: 5px 4px; border-bottom: 1px solid {line}; }}
QListWidget::item:selected {{ background: {selected}; color: {text}; }}
QTreeView::item {{ padding: 4px 8px 4px 0; }}
QTableView {{ gridline-color: {line}; }}
QHeaderView {{ background: {base}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {window}; color: {muted}; padding: 3px 6px;
    border: none; border-right: 1px solid {line}; border-bottom: 1px solid {line};
}}
Thumbnails::item {{ border: 2px solid transparent; border-radius: 4px; }}
Thumbnails::item:selected {{ border-color: {accent}; background: {selected}; color: {text}; }}
QProgressBar {{ background: {line}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
"""
_dark = False


def colour(name: str) -> str:
    return _COLOURS[name][_dark]


def on_paper(name: str) -> str:
    """Return a named colour for drawing patterns, which keep a light ground in the dark theme."""
    return colour("paper") if name == "base" else _COLOURS[name][0]


def apply_theme(theme: str) -> None:
    """Set the application's palette and style sheet to "light", "dark" or the "system" theme."""
    global _dark
    app = cast(QApplication, QApplication.instance())
    if not app.styleSheet():
        app.setStyle("Fusion")  # the one style that follows a palette on every system
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _dark = system_is_dark if theme == "system" else theme == "dark"
    palette = QPalette(QColor(colour("button")), QColor(colour("window")))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(QPalette.ColorRole[role], QColor(colour(name)))
    faded = QColor(colour("muted"))
    faded.setAlphaF(0.6)
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], faded)
    style = _STYLE.format_map({name: colour(name) for name in _COLOURS})
    if style != app.styleSheet():
        app.setPalette(palette)
        app.setStyleSheet(style)
