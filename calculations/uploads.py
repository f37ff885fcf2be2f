"""Read an uploaded file, for the pages and the API alike."""

from django.core.files.uploadedfile import UploadedFile

from calculations.tables import Table, TableOptions, read_table
from calculations.tables.limits import check_bytes


def read_upload(upload: UploadedFile) -> bytes:
    check_bytes(upload.size or 0, upload.name or "")
    return upload.read()


def table_from(upload: UploadedFile, options: TableOptions) -> Table:
    return read_table(read_upload(upload), upload.name or "", options)
