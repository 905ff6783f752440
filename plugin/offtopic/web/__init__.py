"""Private: the service's HTTP side: the Flask application and the server that runs it."""
