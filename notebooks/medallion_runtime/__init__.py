"""Runs the steps that infra/blueprint/steps decides. docs/loading.md gives the protocol and its reasons."""
