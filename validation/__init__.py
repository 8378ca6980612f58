"""Comparisons with exact solutions and towing tanks: python -m validation"""
