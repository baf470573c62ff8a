"""Who moves up in a major incident?"""
