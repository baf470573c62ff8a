"""Which units should be sent?"""
