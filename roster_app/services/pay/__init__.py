"""Hours by wage code for payroll, what they cost, and closing a pay period."""
