"""The player, which replays traces in the browser: its JavaScript, its CSS and its page."""
