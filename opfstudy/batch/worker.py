"""What a local worker imports at its start. With a fork server, that happens once for all workers."""

from importlib import import_module

from opfstudy.batch.startup import prepare_process
from opfstudy.version import source_digest

prepare_process()
import_module("opfstudy.batch.tasks")
import_module("opfstudy.scenarios.answering")
source_digest()
