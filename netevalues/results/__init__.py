"""What every test returns, and its forms as text, JSON, HTML and figures."""
