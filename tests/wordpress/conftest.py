import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.integrations.examples import POST
from tests.integrations.service import shared_service
from tests.wordpress.servers import missing_packages
from tests.wordpress.site import running_site

BUILD = Path(__file__).parents[2] / "plugin" / "wordpress" / "build.py"

service = pytest.fixture(scope="session")(shared_service)


@pytest.fixture(scope="session")
def wordpress():
    """WordPress with the plugin uploaded as its zip, and activated."""
    if missing := missing_packages():
        pytest.skip(f"needs Debian's {', '.join(missing)}")
    # Not tmp_path, which can be too long for the name of a socket.
    with tempfile.TemporaryDirectory() as folder, running_site(Path(folder)) as site:
        site.archive = site.folder / "plugin.zip"
        subprocess.run([sys.executable, BUILD, site.archive], check=True)
        site.install_plugin(site.archive)
        yield site


@pytest.fixture
def site(wordpress, service):
    """One post without comments, connected as a blog that the service has never seen."""
    wordpress.forget_logs()
    wordpress.key = service.new_key()
    wordpress.post = wordpress.php(
        """
        $wpdb->query( "DELETE FROM $wpdb->comments" );
        $wpdb->query( "DELETE FROM $wpdb->commentmeta" );
        $wpdb->query( "DELETE FROM $wpdb->options WHERE option_name LIKE 'offtopic%'" );
        wp_clear_scheduled_hook( 'offtopic_retry' );
        update_option( 'comment_previously_approved', 0 );
        update_option( 'comment_moderation', 0 );
        update_option( 'disallowed_keys', '' );
        return wp_insert_post( array( 'post_title' => $title, 'post_content' => $content,
            'post_status' => 'publish', 'post_author' => 1 ) );
        """,
        **POST,
    )
    assert "Callbacks reach" in wordpress.submit_settings(url=service.url, key=wordpress.key)
    yield wordpress
    assert wordpress.complaints() == []


@pytest.fixture
def stored(site, service):
    """What the service has on a comment, by its number: a verdict with its label, or None."""
    return lambda number: service.stored(site.key, **site.ids(number))
