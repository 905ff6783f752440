<?php
/**
 * Settings → offtopic.
 */

namespace Offtopic;

defined( 'ABSPATH' ) || exit;

const PAGE = 'offtopic';

/**
 * The address may be any host, private ones too, so on a network it is not for a site's own admin.
 */
function capability(): string {
	return is_multisite() ? 'manage_network_options' : 'manage_options';
}

function page_url(): string {
	return admin_url( 'options-general.php?page=' . PAGE );
}

function findings_key(): string {
	return 'offtopic_findings_' . get_current_user_id();
}

function take_form(): void {
	if ( ! current_user_can( capability() ) ) {
		wp_die( esc_html__( 'You are not allowed to change these settings.', 'offtopic' ), 403 );
	}
	check_admin_referer( 'offtopic_settings' );
	$findings = isset( $_POST['test'] ) ? connect() : save_and_connect( wp_unslash( $_POST ) );
	set_transient( findings_key(), $findings, MINUTE_IN_SECONDS );
	wp_safe_redirect( page_url() );
	exit;
}

function save_and_connect( array $form ): array {
	$settings = settings_from( $form );
	if ( is_wp_error( $settings ) ) {
		return array( array( 'error', __( 'Nothing was saved.', 'offtopic' ) . ' ' . $settings->get_error_message() ) );
	}
	update_option( SETTINGS_OPTION, $settings );
	if ( ! $settings['callbacks'] ) {
		delete_option( SECRET_OPTION ); // Also when the service can't be told.
	}
	return array_merge( array( array( 'success', __( 'Settings saved.', 'offtopic' ) ) ), connect() );
}

function show_findings(): void {
	$findings = get_transient( findings_key() ) ?: array();
	delete_transient( findings_key() );
	$waiting = count( waiting_jobs() );
	if ( $waiting ) {
		/* translators: %s: a number. */
		$text       = _n( '%s check or decision is waiting to be sent.', '%s checks or decisions are waiting to be sent.', $waiting, 'offtopic' );
		$findings[] = array( 'info', sprintf( $text, number_format_i18n( $waiting ) ) );
	}
	foreach ( $findings as list( $kind, $text ) ) {
		printf( '<div class="notice notice-%s offtopic-finding"><p>%s</p></div>', esc_attr( $kind ), as_text( $text ) );
	}
}

function show_field( string $name, string $label, string $help, array $attributes ): void {
	if ( is_overridden( $name ) ) {
		$attributes['disabled'] = 'disabled';
		/* translators: %s: the name of a constant. */
		$help = sprintf( __( 'Set by %s in wp-config.php.', 'offtopic' ), OVERRIDES[ $name ] );
	}
	$id = "offtopic-$name";
	printf( '<tr><th scope="row"><label for="%s">%s</label></th><td><input', esc_attr( $id ), esc_html( $label ) );
	foreach ( $attributes + array( 'id' => $id, 'name' => $name, 'aria-describedby' => "$id-help" ) as $attribute => $value ) {
		printf( ' %s="%s"', esc_attr( $attribute ), esc_attr( $value ) );
	}
	printf( '><p class="description" id="%s-help">%s</p></td></tr>', esc_attr( $id ), esc_html( $help ) );
}

function show_fields(): void {
	show_field(
		'url',
		__( 'Address', 'offtopic' ),
		__( 'Where "offtopic serve" listens. Use https:// unless it is on this machine.', 'offtopic' ),
		array( 'type' => 'url', 'class' => 'regular-text code', 'value' => setting( 'url' ), 'placeholder' => 'http://127.0.0.1:8000' )
	);
	show_field(
		'key',
		__( 'Key', 'offtopic' ),
		setting( 'key' ) ? __( 'A key is saved. Leave this empty to keep it.', 'offtopic' ) : __( 'The key that "offtopic keys create" printed.', 'offtopic' ),
		array( 'type' => 'password', 'class' => 'regular-text code', 'autocomplete' => 'new-password' )
	);
	show_field(
		'timeout',
		__( 'Time limit', 'offtopic' ),
		__( 'Seconds to wait for a verdict. Without one, the comment waits for moderation.', 'offtopic' ),
		array( 'type' => 'number', 'class' => 'small-text', 'value' => setting( 'timeout' ), 'min' => 1, 'max' => LONGEST_TIMEOUT )
	);
	show_field(
		'callbacks',
		__( 'Take callbacks', 'offtopic' ),
		__( "Lets the service move a comment when it learns more. A moderator's decision always stands.", 'offtopic' ),
		array( 'type' => 'checkbox', 'value' => '1' ) + ( setting( 'callbacks' ) ? array( 'checked' => 'checked' ) : array() )
	);
}

function show_page(): void {
	?>
	<div class="wrap">
		<h1>offtopic</h1>
		<?php show_findings(); ?>
		<form method="post" action="<?php echo esc_url( admin_url( 'admin-post.php' ) ); ?>">
			<input type="hidden" name="action" value="offtopic_settings">
			<?php wp_nonce_field( 'offtopic_settings' ); ?>
			<table class="form-table" role="presentation"><?php show_fields(); ?></table>
			<p class="submit">
				<?php submit_button( __( 'Save and test', 'offtopic' ), 'primary', 'save', false ); ?>
				<?php submit_button( __( 'Test the saved connection', 'offtopic' ), 'secondary', 'test', false ); ?>
			</p>
		</form>
	</div>
	<?php
}

function settings_link(): string {
	return sprintf( '<a href="%s">%s</a>', esc_url( page_url() ), esc_html__( 'Settings', 'offtopic' ) );
}

function ask_for_settings(): void {
	$is_relevant = in_array( $GLOBALS['pagenow'], array( 'plugins.php', 'edit-comments.php' ), true );
	if ( $is_relevant && ! is_configured() && current_user_can( capability() ) ) {
		printf(
			'<div class="notice notice-warning"><p>%s %s</p></div>',
			esc_html__( 'offtopic checks no comments until it has an address and a key.', 'offtopic' ),
			settings_link()
		);
	}
}

add_action( 'admin_menu', fn() => add_options_page( 'offtopic', 'offtopic', capability(), PAGE, __NAMESPACE__ . '\show_page' ) );
add_action( 'admin_post_offtopic_settings', __NAMESPACE__ . '\take_form' );
add_action( 'admin_notices', __NAMESPACE__ . '\ask_for_settings' );
add_filter( 'plugin_action_links_' . plugin_basename( PLUGIN_FILE ), fn( $links ) => array( 'settings' => settings_link() ) + $links );
