"""When do moves and early replacement pay?"""
