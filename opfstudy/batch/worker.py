"""What a local worker imports to be ready. Where workers have a server, it does so once for all."""

from importlib import import_module

from opfstudy.batch.startup import prepare_process
from opfstudy.version import source_digest

prepare_process()
import_module("opfstudy.batch.tasks")
source_digest()
