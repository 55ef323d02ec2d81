"""What the server of local workers imports, so that each starts ready."""

from importlib import import_module

from opfstudy.batch.startup import prepare_process

prepare_process()
import_module("opfstudy.batch.tasks").edition()
