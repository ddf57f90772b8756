"""Do nodes differ in their degrees?"""
