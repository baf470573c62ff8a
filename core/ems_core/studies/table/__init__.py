"""Where should available units wait?"""
