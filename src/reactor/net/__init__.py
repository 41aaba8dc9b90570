"""Above the MAC: queues, traffic sources, routing and transport."""
