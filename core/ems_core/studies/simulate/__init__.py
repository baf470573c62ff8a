"""How well does a plan perform?"""
