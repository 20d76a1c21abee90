"""Rigs for the firmware."""
