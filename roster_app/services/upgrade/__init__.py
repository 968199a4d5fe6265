"""The steps of an upgrade that need today's code. Migrations leave them as `PendingUpgrade`."""
