"""What do our records say about our service?"""
