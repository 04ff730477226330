"""The relaxation for parts where a truck may call at several DCs."""
