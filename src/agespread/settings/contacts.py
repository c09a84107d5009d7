"""Settings of the contacts stage."""

from agespread.settings.base import Section


class ContactsSettings(Section):
    pass
