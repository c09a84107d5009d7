from agespread.jobs import input_tables, job, write_outputs
from agespread.ages import bands_from_edges
from agespread.contacts.matrices import analyse_contacts
from agespread.notes import Notes
from agespread.settings.contacts import ContactsSettings

with job(snakemake):
    bands, settings = (
        bands_from_edges(snakemake.params.age_edges),
        ContactsSettings(**snakemake.params.contacts),
    )
    write_outputs(snakemake, analyse_contacts(input_tables(snakemake), bands, settings, Notes())._asdict())
