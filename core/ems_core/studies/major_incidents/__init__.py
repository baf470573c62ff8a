"""Do move-ups pay off?"""
