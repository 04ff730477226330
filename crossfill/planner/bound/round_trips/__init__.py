"""The relaxation for parts where every truck makes a round trip."""
