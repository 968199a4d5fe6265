"""The Django project. Nothing in it is a public interface except its HTTP routes."""
