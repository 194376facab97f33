"""Results for people: tables, pictures and the HTML page. Matplotlib loads only to draw."""
