"""Where should stations and units go?"""
