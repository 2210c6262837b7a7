"""The engine as a child process, and the jobs that it runs."""
