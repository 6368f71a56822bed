"""The suites. Each has `measure`, which fills a session's records, and `report`, which reads them."""
