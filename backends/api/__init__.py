"""All that a client may know: plain records, requests, events, and the clients themselves."""
