"""What the manual says must follow from a record of sales. It imports nothing from bannerd.

Times are Unix seconds. Money is in cents, and is a Fraction until it is billed.
"""
