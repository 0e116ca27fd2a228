"""Tables. `layout` gives each column and row a role, and `building` makes a shop of the roles."""
